<ParameterList>
  <ParameterList name="Momentum">
    <!-- Teko takes the type "HSS" for the preconditioner. -->
    <Parameter name="Type" type="string" value="HSS Solver"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-2"/>
    <Parameter name="Maximum Iterations" type="int" value="200"/>
  </ParameterList>
</ParameterList>

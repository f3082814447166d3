<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="HSS"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="HSS">
      <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

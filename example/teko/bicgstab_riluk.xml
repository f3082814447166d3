<ParameterList>
  <ParameterList name="Momentum">
    <Parameter name="Type" type="string" value="Belos"/>
    <Parameter name="Use Preconditioner" type="string" value="ILU(1)"/>
    <Parameter name="Solver Type" type="string" value="BiCGStab"/>
    <ParameterList name="Solver Types">
      <ParameterList name="BiCGStab">
        <Parameter name="Convergence Tolerance" type="double" value="1e-2"/>
        <Parameter name="Maximum Iterations" type="int" value="200"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="ILU(1)">
    <Parameter name="Type" type="string" value="Ifpack2"/>
    <Parameter name="Prec Type" type="string" value="RILUK"/>
    <ParameterList name="Ifpack2 Settings">
      <Parameter name="fact: iluk level-of-fill" type="int" value="1"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

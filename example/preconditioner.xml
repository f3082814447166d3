<!-- HSS as the preconditioner of Belos's GMRES. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="GMRES"/>
  <ParameterList name="Solver Settings">
    <Parameter name="Num Blocks" type="int" value="30"/>
  </ParameterList>
  <Parameter name="Prec Type" type="string" value="HSS"/>
</ParameterList>

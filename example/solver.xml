<!-- The solver manager. It needs no settings; the sublist shows where they go. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="HSS"/>
  <ParameterList name="Solver Settings">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <ParameterList name="HSS">
      <Parameter name="hss: precision" type="string" value="Mixed"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

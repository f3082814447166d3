<!-- The solver manager. It needs no settings; the sublist shows where they go.
     Naming an estimator, as here, means one-level HSS. Without the sublist the solver chooses its method. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="HSS"/>
  <ParameterList name="Solver Settings">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <ParameterList name="HSS">
      <Parameter name="hss: gamma estimator" type="string" value="Steepest Descent"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

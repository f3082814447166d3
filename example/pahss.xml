<!-- Zou and Magoules's PAHSS: gamma from eta = 50 steepest-descent steps, then HSS with CG and CGNE. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="HSS"/>
  <ParameterList name="Solver Settings">
    <Parameter name="Acceleration" type="string" value="None"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
    <Parameter name="Maximum Iterations" type="int" value="5000"/>
    <ParameterList name="HSS">
      <Parameter name="hss: scaling" type="string" value="None"/>
      <Parameter name="hss: precision" type="string" value="Full"/>
      <Parameter name="hss: gamma rule" type="string" value="Optimal Bound"/>
      <Parameter name="hss: gamma estimator" type="string" value="Steepest Descent"/>
      <Parameter name="hss: estimator iterations" type="int" value="50"/>
      <Parameter name="hss: estimator start" type="string" value="Ones"/>
      <Parameter name="hss: hermitian solver" type="string" value="CG"/>
      <Parameter name="hss: hermitian tolerance" type="double" value="1e-4"/>
      <Parameter name="hss: skew solver" type="string" value="CGNE"/>
      <Parameter name="hss: skew tolerance" type="double" value="1e-4"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

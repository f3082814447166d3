<!-- Zou and Magoules's HSS-BB: gamma = 1, Barzilai-Borwein at 1e-1 and CGNE at 1e-4.
     So loose a solve can stall the iteration; "Acceleration" = "Minimal Residual" mends that. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="HSS"/>
  <ParameterList name="Solver Settings">
    <Parameter name="Acceleration" type="string" value="None"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
    <Parameter name="Maximum Iterations" type="int" value="5000"/>
    <ParameterList name="HSS">
      <Parameter name="hss: scaling" type="string" value="None"/>
      <Parameter name="hss: precision" type="string" value="Full"/>
      <Parameter name="hss: gamma" type="double" value="1"/>
      <Parameter name="hss: hermitian solver" type="string" value="BB"/>
      <Parameter name="hss: hermitian tolerance" type="double" value="1e-1"/>
      <Parameter name="hss: skew solver" type="string" value="CGNE"/>
      <Parameter name="hss: skew tolerance" type="double" value="1e-4"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

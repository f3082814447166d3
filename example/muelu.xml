<ParameterList name="MueLu">
  <!-- Smoothing the prolongator with a skew-dominated A does harm. "HSS Multigrid" smooths it with H. -->
  <Parameter name="multigrid algorithm" type="string" value="unsmoothed"/>
  <Parameter name="smoother: type" type="string" value="HSS"/>
  <ParameterList name="smoother: params">
    <Parameter name="hss: sweeps" type="int" value="1"/>
  </ParameterList>
</ParameterList>

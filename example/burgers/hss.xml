<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="HSS"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="HSS">
      <ParameterList name="HSS">
        <!-- One Jacobian is much like the last, so the estimate of gamma goes on from where it was. -->
        <Parameter name="hss: estimator start" type="string" value="Previous"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>

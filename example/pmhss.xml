<!-- For a complex symmetric W + iT, such as the problems P1 and P2. -->
<ParameterList>
  <ParameterList name="Solver Settings">
    <ParameterList name="HSS">
      <Parameter name="hss: splitting" type="string" value="PMHSS"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

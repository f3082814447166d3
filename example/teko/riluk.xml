<ParameterList>
  <ParameterList name="Momentum">
    <Parameter name="Type" type="string" value="Ifpack2"/>
    <Parameter name="Prec Type" type="string" value="RILUK"/>
    <ParameterList name="Ifpack2 Settings">
      <Parameter name="fact: iluk level-of-fill" type="int" value="1"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

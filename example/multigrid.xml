<!-- For closed streamlines, or diffusion on a fine mesh. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="GMRES"/>
  <Parameter name="Prec Type" type="string" value="HSS Multigrid"/>
</ParameterList>

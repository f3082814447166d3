<!-- Multigrid under Belos's GMRES: for closed streamlines, or diffusion on a fine mesh.
     The solver "HSS" can choose multigrid by itself. -->
<ParameterList>
  <Parameter name="Solver Type" type="string" value="GMRES"/>
  <Parameter name="Prec Type" type="string" value="HSS Multigrid"/>
</ParameterList>

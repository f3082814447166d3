schisma_library(muelu
  SOURCES MueLu_HSSSmoother.cpp Schisma_Hierarchies.cpp Schisma_Multigrid.cpp Schisma_RegisterMueLu.cpp
  LINKS schisma_ifpack2)

# A library of its own: MueLu's FactoryFactory is slow to compile, and hss-solve does not need it.
schisma_library(muelu_interpreter SOURCES Schisma_MueLuInterpreter.cpp LINKS schisma_muelu)

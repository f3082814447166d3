schisma_library(gallery
  SOURCES Schisma_FiniteElementTransport.cpp Schisma_ModelProblem.cpp
  SCALAR_SOURCES Schisma_Gallery.cpp
  LINKS schisma_io)

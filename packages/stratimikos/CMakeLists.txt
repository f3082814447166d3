schisma_library(stratimikos
  SOURCES Schisma_Stratimikos.cpp Schisma_TpetraForm.cpp Thyra_HSSLinearOpWithSolve.cpp
          Thyra_HSSLinearOpWithSolveFactory.cpp Thyra_HSSPreconditionerFactory.cpp
  LINKS schisma_register)

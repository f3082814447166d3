schisma_library(register SCALAR_SOURCES Schisma_Register.cpp LINKS schisma_belos)
if(SCHISMA_HAVE_MUELU)
  target_link_libraries(schisma_register PUBLIC schisma_muelu)
endif()

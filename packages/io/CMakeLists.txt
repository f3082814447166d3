find_package(ZLIB REQUIRED)
schisma_library(io
  SOURCES Schisma_ListFile.cpp Schisma_MatrixMarketFile.cpp Schisma_MatrixMarketParser.cpp Schisma_TextFile.cpp
  SCALAR_SOURCES Schisma_MatrixFiles.cpp
  LINKS schisma_ifpack2)
target_link_libraries(schisma_io PRIVATE ZLIB::ZLIB)

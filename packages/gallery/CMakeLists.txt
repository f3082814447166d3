find_package(ZLIB REQUIRED)
schisma_library(gallery
  SOURCES
    Schisma_FiniteElementTransport.cpp
    Schisma_ListFile.cpp
    Schisma_MatrixMarketFile.cpp
    Schisma_MatrixMarketParser.cpp
    Schisma_ModelProblem.cpp
    Schisma_TextFile.cpp
  SCALAR_SOURCES Schisma_Gallery.cpp Schisma_GalleryFiles.cpp
  LINKS schisma_ifpack2)
target_link_libraries(schisma_gallery PRIVATE ZLIB::ZLIB)

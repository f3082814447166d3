find_package(ZLIB REQUIRED)
schisma_library(io
  SOURCES Schisma_ByteFile.cpp Schisma_FileFormats.cpp Schisma_ForeignFormats.cpp Schisma_FortranFields.cpp
          Schisma_HarwellBoeing.cpp Schisma_InputFile.cpp Schisma_ListFile.cpp Schisma_MatrixMarketParser.cpp
          Schisma_NumpyArray.cpp Schisma_NumpyFiles.cpp Schisma_PetscBinary.cpp Schisma_PetscScalar.cpp
          Schisma_PlainColumn.cpp Schisma_TextFile.cpp Schisma_Words.cpp Schisma_ZipArchive.cpp
  SCALAR_SOURCES Schisma_MatrixFiles.cpp
  LINKS schisma_ifpack2)
target_link_libraries(schisma_io PRIVATE ZLIB::ZLIB)

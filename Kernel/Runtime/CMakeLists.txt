resona_module(runtime USES resona_base PRIVATE SLEPc::SLEPc ${CMAKE_DL_LIBS})

resona_module(expression USES resona_problem PRIVATE GSL::gsl)

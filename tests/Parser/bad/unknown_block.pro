Fromulation { }

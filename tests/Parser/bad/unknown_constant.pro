height = 1;
width = hieght;

height = 1;
Include "../parts/broken.pro";

Include "../parts";

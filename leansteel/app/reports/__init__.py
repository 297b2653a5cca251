"""What is handed over with a design: the calculation report and the schedules."""

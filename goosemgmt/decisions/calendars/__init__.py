"""Each population's year: reminders and assessments that nobody has to ask for."""

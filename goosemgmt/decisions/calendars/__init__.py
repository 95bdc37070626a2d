"""Each population's yearly calendar: scheduled reminders, assessments and spring quota updates."""

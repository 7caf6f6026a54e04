"""From the database to rankings, reports and tuned lineups."""

"""From the chosen plan to tracks on a shared floor."""

"""Who may reach the dashboard, and who may write there."""

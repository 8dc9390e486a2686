"""What an instance and a solution are: their sites, costs and rules, and how an instance is stored."""

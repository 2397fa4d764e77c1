"""What a grade says: findings, scores, and how much of them each reader may see."""

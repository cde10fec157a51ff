"""Mathematics that knows nothing of queues: notation, assumptions, rules and the checker."""

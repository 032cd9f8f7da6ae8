"""Problems, rosters, their rules as languages, and the checker."""

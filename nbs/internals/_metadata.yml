search: false # The search is for the book and the guides

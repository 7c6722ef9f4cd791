timeuot: 30

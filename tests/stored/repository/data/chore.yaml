task: Rest

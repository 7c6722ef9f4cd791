- struct.S:
    on: [string?]

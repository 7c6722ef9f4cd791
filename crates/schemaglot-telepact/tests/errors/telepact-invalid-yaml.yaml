- struct.S:
    a: "string

- struct.Book:
    title: "string"
    year!: "integer"

- fn.search:
    text: "string"
    limit: "integer"
  ->:
    - Ok_:
        books: ["struct.Book"]
    - ErrorTooVague: {}

- ///: A book on the shelves.
  struct.Book:
    title: "string"
    year!: "integer"

- ///: Finds books by a part of their title.
  fn.search:
    text: "string"
    limit!: "integer"
  ->:
    - Ok_:
        books: ["struct.Book"]
    - ErrorTooVague: {}

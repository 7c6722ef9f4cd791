- union.Auth_:
    - Token:
        secret: "string"

- ///: A note, and who wrote it.
  struct.Note:
    author: "string"
    title: "string"
    attachment: "bytes"

- ///: Stores a note.
  fn.add:
    title: "string"
    attachment: "bytes"
  ->:
    - Ok_: {}
    - ErrorNoTitle: {}

- ///: Lists every note.
  fn.list: {}
  ->:
    - Ok_:
        notes: ["struct.Note"]

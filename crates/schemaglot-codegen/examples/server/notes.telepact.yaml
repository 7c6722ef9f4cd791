- union.Auth_:
    - Token:
        secret: "string"

- headers.Cost: {}
  ->:
    "@cost": "integer"
    "@plan": "union.Plan"

- union.Plan:
    - Free: {}

- union.Mark:
    - Star: {}
    - Label:
        text: "string"

- ///: A note, and who wrote it.
  struct.Note:
    author: "string"
    title: "string"
    attachment: "bytes"
    marks: ["union.Mark"]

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

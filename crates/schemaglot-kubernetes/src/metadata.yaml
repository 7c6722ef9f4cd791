# What the API server asks of `metadata`, as a structural schema. Only this file may use `propertyNames`
# and `errorMessage`.
fields:
  annotations:
    type: object
    additionalProperties: {type: string}
    propertyNames:
      type: string
      pattern: '(?i)^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?[a-z0-9]([-a-z0-9_.]{0,61}[a-z0-9])?$'
      errorMessage: a key is a name of up to 63 letters, digits, `-`, `_` and `.`, perhaps after a domain and `/`
  creationTimestamp: &time {type: string, format: metav1.Time}
  deletionGracePeriodSeconds: {type: integer}
  deletionTimestamp: *time
  finalizers:
    type: array
    items: &qualified
      type: string
      pattern: '^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'
      errorMessage: this is a name of up to 63 letters, digits, `-`, `_` and `.`, perhaps after a domain and `/`
  generateName: {type: string}
  generation: {type: integer}
  labels:
    type: object
    propertyNames: *qualified
    additionalProperties:
      type: string
      pattern: '^([A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?)?$'
      errorMessage: a label has up to 63 letters, digits, `-`, `_` and `.`, and starts and ends with a letter or a digit
  managedFields:
    type: array
    items:
      type: object
      properties:
        apiVersion: {type: string}
        fieldsType: {type: string}
        fieldsV1: {x-kubernetes-preserve-unknown-fields: true}
        manager: {type: string}
        operation: {type: string}
        subresource: {type: string}
        time: *time
  name:
    type: string
    pattern: '^([^/%]*[^/%.][^/%]*|\.{3,})?$'
    errorMessage: a name has no `/` or `%`, and is not `.` or `..`
  namespace:
    type: string
    pattern: '^([a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?)?$'
    errorMessage: a namespace has up to 63 lower-case letters, digits and `-`
  ownerReferences:
    type: array
    items:
      type: object
      required: [apiVersion, kind, name, uid]
      properties:
        apiVersion: &version {type: string, pattern: '^([^/]*/)?[^/]+$'}
        blockOwnerDeletion: {type: boolean}
        controller: {type: boolean}
        kind: &filled {type: string, minLength: 1}
        name: *filled
        uid: *filled
  resourceVersion: {type: string}
  selfLink: {type: string}
  uid: {type: string}
# A resource that is not embedded in another has a stricter name.
name:
  type: string
  maxLength: 253
  pattern: '^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$'
  errorMessage: a name has lower-case letters, digits, `-` and `.`, and starts and ends with a letter or a digit
generateName:
  type: string
  maxLength: 253
  pattern: '^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*(\.?-+)?)?$'
  errorMessage: this starts a name, which has lower-case letters, digits, `-` and `.`
# The header of an embedded resource.
apiVersion: {type: string, pattern: '^([^/]*/[^/]*|[^/]+)$'}
kind: {type: string, pattern: '^[A-Za-z]([-A-Za-z0-9]{0,61}[A-Za-z0-9])?$'}

version: 1
meetings:
  requirement_review:
    purpose: discuss
    title: Requirement review
    attendees: [pm, architect, qa]
    agenda:
      - What must be true when this is done?
      - What is out of scope?
  design_review:
    purpose: plan
    title: Design review
    attendees: [architect, developer]
    agenda:
      - The approach, and the interfaces between its parts
      - How each requirement will be tested
    deadline: 30m
  qa:
    purpose: review
    title: QA
    attendees: [qa]
    agenda:
      - Is each requirement met, and shown by a test?

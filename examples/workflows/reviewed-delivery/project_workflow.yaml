# Requirement review, design review, build and QA. Copy both files of this folder to .doc/workflow/.
version: 1
stages:
  - { meeting: requirement_review, milestone: requirements agreed }
  - { meeting: design_review }
  - { approval: plan, milestone: design approved }
  - { name: build, work: plan, milestone: built }
  - { meeting: qa, milestone: passed QA }

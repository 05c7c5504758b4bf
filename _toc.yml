format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: book/01-first-look
      - file: book/02-channel
      - file: book/03-xpd
      - file: book/04-near-far
      - file: book/05-xpd-distance
      - file: book/06-xpd-aperture
      - file: book/07-covariance
      - file: book/08-permanent-bound
      - file: book/09-computing
      - file: book/10-allocation
      - file: book/11-practice
      - file: book/12-your-own-array
  - caption: Teaching
    chapters:
      - file: book/assignments
      - file: book/instructors
  - caption: Appendices
    chapters:
      - file: book/notation
      - file: book/paper-guide
      - file: book/files
      - file: book/performance
      - file: book/api
      - file: book/bibliography

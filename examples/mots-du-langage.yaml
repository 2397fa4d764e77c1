kind: words
locale: fr
title: Dans le langage ou non ?
prompt: "Classez ces mots sur deux lignes : `dans : …` pour ceux du langage, et `hors : …` pour les autres."
regex: (ab|b)*a?
words: [ε, a, aa, abba, baab, bbab]

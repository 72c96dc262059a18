# A DOSDP pattern for clinic.obo: a kind of disorder in an organ.
pattern_name: organ_disorder

classes:
  disorder: CLINIC:0009
  organ: CLINIC:0002

relations:
  located in: located_in

vars:
  kind: "'disorder'"
  site: "'organ'"

name:
  text: "%s %s"
  vars: [site, kind]

equivalentTo:
  text: "%s and 'located in' some %s"
  vars: [kind, site]

<automaton>
  <alphabet><symbol>a</symbol><symbol>b</symbol></alphabet>
  <stateSet>
    <state sid="0"><label>début</label><posX>50</posX></state>
    <state sid="1"><label>1</label></state>
    <state sid="2"><label>2</label></state>
    <state sid="5"><label>3</label></state>
  </stateSet>
  <transitionSet>
    <transition tid="0"><from>0</from><to>0</to><read>a</read></transition>
    <transition tid="1"><from>0</from><to>0</to><read>b</read></transition>
    <transition tid="2"><from>0</from><to>1</to><read>epsilon</read></transition>
    <transition tid="3"><from>1</from><to>2</to><read>a</read></transition>
    <transition tid="4"><from>2</from><to>5</to><read>b</read></transition>
  </transitionSet>
  <acceptingSet><state sid="5"/></acceptingSet>
  <initState><state sid="0"/></initState>
</automaton>

<nta>
<declaration>clock x, y, z, w; chan b;</declaration>
<template><name>P</name>
  <location id="p0"><name>p0</name></location>
  <location id="p1"><name>p1</name></location>
  <location id="goal"><name>goal</name></location>
  <init ref="p0"/>
  <transition><source ref="p0"/><target ref="p1"/><label kind="guard">z &gt;= 5</label><label kind="synchronisation">b!</label></transition>
  <transition><source ref="goal"/><target ref="p0"/><label kind="guard">z &lt;= 2</label></transition>
  <transition><source ref="p1"/><target ref="goal"/><label kind="guard">y &lt;= 5</label><label kind="assignment">x = 0</label></transition>
  <transition><source ref="p1"/><target ref="p1"/><label kind="guard">y &gt;= 3 &amp;&amp; y &gt;= 1 &amp;&amp; y &lt;= 0</label></transition>
</template>
<template><name>Q</name>
  <location id="q0"><name>q0</name></location>
  <location id="q1"><name>q1</name></location>
  <init ref="q0"/>
  <transition><source ref="q0"/><target ref="q1"/><label kind="guard">x == 3</label><label kind="assignment">x = 0, y = 0</label></transition>
  <transition><source ref="q1"/><target ref="q0"/><label kind="guard">w &gt;= 4</label></transition>
</template>
<template><name>R</name>
  <location id="r0"><name>r0</name></location>
  <init ref="r0"/>
  <transition><source ref="r0"/><target ref="r0"/><label kind="guard">x == 4</label><label kind="synchronisation">b?</label><label kind="assignment">z = 0</label></transition>
  <transition><source ref="r0"/><target ref="r0"/><label kind="guard">z &lt;= 1</label></transition>
  <transition><source ref="r0"/><target ref="r0"/><label kind="guard">w &gt;= 1 &amp;&amp; x &lt;= 1</label></transition>
</template>
<system>system P, Q, R;</system>
</nta>

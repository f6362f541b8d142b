<nta>
<template><name>P</name><declaration>clock x, y, z;</declaration>
  <location id="first"></location><location id="goal"></location><init ref="first"/>
  <transition><source ref="first"/><target ref="first"/><label kind="guard">x &lt;= 1</label><label kind="synchronisation">a!</label><label kind="assignment">x = 0</label></transition>
  <transition><source ref="first"/><target ref="goal"/><label kind="guard">y - z &gt;= 2</label><label kind="synchronisation">b!</label></transition>
  <transition><source ref="first"/><target ref="first"/><label kind="guard">x &lt;= 0</label><label kind="synchronisation">c!</label><label kind="assignment">z = 0</label></transition>
</template>
<system>system P;
IO P { a!, b!, c! }</system>
</nta>

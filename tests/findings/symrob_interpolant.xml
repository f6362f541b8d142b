<nta>
<declaration>clock x;</declaration>
<template><name>P</name>
  <location id="first"><name>first</name></location>
  <location id="goal"><name>goal</name><label kind="invariant">x &lt; 0</label></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="goal"/></transition>
</template>
<system>system P;</system>
</nta>

<nta>
<declaration></declaration>
<template><name>P</name>
  <location id="first"><name>first</name></location>
  <location id="goal"><name>goal</name></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="goal"/></transition>
</template>
<system>system P;</system>
</nta>

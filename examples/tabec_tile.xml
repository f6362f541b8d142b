<?xml version="1.0" encoding="utf-8"?>
<nta>
  <declaration>bound:1:3</declaration>
  <template>
    <name>Template</name>
    <declaration>clock x, y;</declaration>
    <location id="id0" x="0" y="0">
      <name>in</name>
      <label kind="comments">y = 0</label>
    </location>
    <location id="id1" x="170" y="0"/>
    <location id="id2" x="408" y="0">
      <name>out</name>
    </location>
    <init ref="id0"/>
    <transition>
      <source ref="id0"/>
      <target ref="id1"/>
      <label kind="guard">y == param</label>
      <label kind="assignment">x = 0</label>
    </transition>
    <transition>
      <source ref="id1"/>
      <target ref="id2"/>
      <label kind="guard">x == param &amp;&amp; y &gt; 2 &amp;&amp; y &lt;= 6</label>
    </transition>
  </template>
  <system>Process = Template(); system Process;</system>
</nta>

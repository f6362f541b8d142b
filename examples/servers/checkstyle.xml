<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN" "https://checkstyle.org/dtds/configuration_1_3.dtd">
<module name="Checker">
  <module name="LineLength"><property name="max" value="120"/></module>
  <module name="FileTabCharacter"/>
  <module name="TreeWalker">
    <module name="Indentation"/>
    <module name="WhitespaceAround"/>
    <module name="NeedBraces"/>
    <module name="EmptyCatchBlock"/>
    <module name="UnusedImports"/>
    <module name="AvoidStarImport"/>
    <module name="JavadocMethod"/>
    <module name="MissingJavadocMethod"/>
    <module name="MethodName"/>
    <module name="LocalVariableName"/>
    <module name="FinalClass"/>
    <module name="HideUtilityClassConstructor"/>
    <module name="StringLiteralEquality"/>
  </module>
</module>

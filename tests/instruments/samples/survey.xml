<?xml version="1.0" encoding="utf-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">
  <Project name="Simulated data"/>
  <Units><Imperial linearUnit="foot" angularUnit="decimal dd.mm.ss" directionUnit="decimal degrees"/></Units>
  <CgPoints><CgPoint name="A">1000 2000 100</CgPoint></CgPoints>
  <Survey>
    <InstrumentSetup id="s1" stationName="A" instrumentHeight="5"><InstrumentPoint pntRef="A"/></InstrumentSetup>
    <InstrumentSetup id="s2" stationName="B" instrumentHeight="0"/>
    <ObservationGroup id="g1" setupID="s1">
      <Backsight circle="0.0000"><BacksightPoint name="B"/></Backsight>
      <RawObservation horizAngle="40.3000" zenithAngle="81.0000" slopeDistance="100" targetHeight="6"><TargetPoint name="C"/></RawObservation>
      <RawObservation horizAngle="220.3000" zenithAngle="279.0000" slopeDistance="100" targetHeight="6" directFace="false"><TargetPoint pntRef="C"/></RawObservation>
      <RawObservation horizAngle="1" status="deleted"><TargetPoint name="D"/></RawObservation>
      <ReducedObservation horizAngle="40.3000" horizDistance="98.769"><TargetPoint name="C"/></ReducedObservation>
    </ObservationGroup>
    <ObservationGroup id="g2">
      <ReducedObservation setupID="s2" targetSetupID="s1" azimuth="180.9" horizDistance="200"/>
    </ObservationGroup>
  </Survey>
</LandXML>

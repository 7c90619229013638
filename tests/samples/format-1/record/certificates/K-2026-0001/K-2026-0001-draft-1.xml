<?xml version="1.0" encoding="UTF-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>Barobench</dcc:content>
        </dcc:name>
        <dcc:release>v1.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>DRAFT K-2026-0001</dcc:uniqueIdentifier>
      <dcc:identifications>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>148:fcbdc03bedf195b65aa806d0b06264188059269c9c14ef18d111adedefe08c4e</dcc:value>
          <dcc:name>
            <dcc:content>Fingerprint of the run</dcc:content>
          </dcc:name>
        </dcc:identification>
      </dcc:identifications>
      <dcc:beginPerformanceDate>2020-03-02</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2020-03-02</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2026-12-24</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>A transmitter</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">full scale 1600000 Pa</dcc:content>
        </dcc:description>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>S-1</dcc:value>
            <dcc:name>
              <dcc:content>Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
          <dcc:identification>
            <dcc:issuer>calibrationLaboratory</dcc:issuer>
            <dcc:value>gauge</dcc:value>
            <dcc:name>
              <dcc:content>Name on the bench</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content>Example Laboratory</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:countryCode>DE</dcc:countryCode>
          <dcc:further>
            <dcc:content>1 Example Street</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>Its head</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:role>Head of laboratory</dcc:role>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>The operator</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:role>Operator</dcc:role>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>Example Works</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content>2 Example Street</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement refType="barobench_mark">
        <dcc:name>
          <dcc:content>DRAFT</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">DRAFT: required details are missing. This is not a valid certificate.</dcc:content>
          <dcc:content lang="en">The approval</dcc:content>
        </dcc:declaration>
        <dcc:valid>false</dcc:valid>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">U is the expanded uncertainty: the standard uncertainty (JCGM 100) times the coverage factor k, for a coverage probability of about 95 %.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Validity</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The results hold only for the item named here, at the time of its calibration. This certificate may be reproduced only in full.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Software</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Recorded and evaluated with Barobench 1.1.0.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Conformity</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Tolerance: ±500 Pa.</dcc:content>
          <dcc:content lang="en">Decision rule (ILAC-G8:09/2019): simple acceptance. A point passes if its error is within the tolerance. Decisions are made before rounding. P is the probability that the true error is within the tolerance.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>DRAFT Results</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content>Three points</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Three points. Gauge pressure, in N2.</dcc:content>
            <dcc:content lang="en">The deviation is the indication less the reference pressure. It is the mean of rising and falling pressure. Each cycle's first zero reading is subtracted. The error span is U plus the size of the deviation. The reference pressure is that at the item's height.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:usedSoftware>
        <dcc:software>
          <dcc:name>
            <dcc:content>Barobench</dcc:content>
          </dcc:name>
          <dcc:release>v1.1.0</dcc:release>
        </dcc:software>
      </dcc:usedSoftware>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content>reference</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Certificate: N-2019</dcc:content>
            <dcc:content lang="en">Calibrated by: An institute</dcc:content>
            <dcc:content lang="en">Calibrated on: 2019-09-01</dcc:content>
            <dcc:content lang="en">Due: 2020-09-01</dcc:content>
          </dcc:description>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>PACE-9</dcc:value>
              <dcc:name>
                <dcc:content>Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content>room (room temperature)</dcc:content>
          </dcc:name>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:influenceConditions>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content>Medium</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">N2, gauge pressure</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition refType="basic_temperature">
          <dcc:name>
            <dcc:content>Room temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <dcc:name>
                <dcc:content>Lowest</dcc:content>
              </dcc:name>
              <si:real>
                <si:value>293.19</si:value>
                <si:unit>\kelvin</si:unit>
              </si:real>
            </dcc:quantity>
            <dcc:quantity>
              <dcc:name>
                <dcc:content>Highest</dcc:content>
              </dcc:name>
              <si:real>
                <si:value>293.19</si:value>
                <si:unit>\kelvin</si:unit>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>Deviation</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="barobench_nominalValue">
                <dcc:name>
                  <dcc:content>Nominal pressure</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0 800000 1600000</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Reference pressure</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0 800000 1600000</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Indication</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0 800000 1600000</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Deviation</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0 0 0</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                  <si:measurementUncertaintyUnivariateXMLList>
                    <si:expandedMUXMLList>
                      <si:valueExpandedMUXMLList>100 100 100</si:valueExpandedMUXMLList>
                      <si:coverageFactorXMLList>2.00 2.00 2.00</si:coverageFactorXMLList>
                      <si:coverageProbabilityXMLList>0.9545</si:coverageProbabilityXMLList>
                    </si:expandedMUXMLList>
                  </si:measurementUncertaintyUnivariateXMLList>
                </si:realListXMLList>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:declaration>
                      <dcc:content lang="en">Pass at all 3 points.</dcc:content>
                    </dcc:declaration>
                    <dcc:conformityXMLList>pass pass pass</dcc:conformityXMLList>
                    <dcc:data>
                      <dcc:quantity refType="basic_acceptanceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower acceptance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>-500 -500 -500</si:valueXMLList>
                          <si:unitXMLList>\pascal</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_acceptanceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper acceptance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>500 500 500</si:valueXMLList>
                          <si:unitXMLList>\pascal</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>-500 -500 -500</si:valueXMLList>
                          <si:unitXMLList>\pascal</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>500 500 500</si:valueXMLList>
                          <si:unitXMLList>\pascal</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity>
                        <dcc:name>
                          <dcc:content>Probability of conformity</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>1.0000 1.0000 1.0000</si:valueXMLList>
                          <si:unitXMLList>\one</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Hysteresis</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0 0 0</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Error span</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>100 100 100</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content>From the readings to the results</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">M is the indication in one series, referred to the reference pressure p of its row.</dcc:content>
            <dcc:content lang="en">Deviation = the mean of M − z − p over the series, taken for each direction, and then over the two.</dcc:content>
            <dcc:content lang="en">p is the reference and x the indication in the table of results.</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="barobench_working">
              <dcc:name>
                <dcc:content>z1: zero of M1 and M2</dcc:content>
              </dcc:name>
              <si:real>
                <si:value>0</si:value>
                <si:unit>\pascal</si:unit>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="barobench_working">
              <dcc:name>
                <dcc:content>M1: rising</dcc:content>
              </dcc:name>
              <si:realListXMLList>
                <si:valueXMLList>0 800000 1600000</si:valueXMLList>
                <si:unitXMLList>\pascal</si:unitXMLList>
              </si:realListXMLList>
            </dcc:quantity>
            <dcc:quantity refType="barobench_working">
              <dcc:name>
                <dcc:content>M2: falling</dcc:content>
              </dcc:name>
              <si:realListXMLList>
                <si:valueXMLList>0 800000 1600000</si:valueXMLList>
                <si:unitXMLList>\pascal</si:unitXMLList>
              </si:realListXMLList>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>

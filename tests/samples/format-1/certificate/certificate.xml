<?xml version="1.0" encoding="UTF-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>Barobench</dcc:content>
        </dcc:name>
        <dcc:release>v1.0.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>K-1</dcc:uniqueIdentifier>
      <dcc:identifications>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>99:00000000abababababababababababababababababababababababababababab</dcc:value>
          <dcc:name>
            <dcc:content>Fingerprint of the run</dcc:content>
          </dcc:name>
        </dcc:identification>
      </dcc:identifications>
      <dcc:beginPerformanceDate>2020-03-02</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2020-03-02</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2020-03-03</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>A gauge</dcc:content>
        </dcc:name>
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
            <dcc:value>dut</dcc:value>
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
          <dcc:content>Prüflabor Beispiel</dcc:content>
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
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>A customer</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content>2 Example Street</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Traceability</dcc:content>
        </dcc:name>
        <dcc:traceable>true</dcc:traceable>
        <dcc:declaration>
          <dcc:content>The results are traceable to the SI through the certificates of these standards.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>U is the expanded uncertainty: the standard uncertainty (JCGM 100) times the coverage factor k, for a coverage probability of about 95 %.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Validity</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>The results hold only for the item named here, at the time of its calibration. This certificate may be reproduced only in full.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>Results</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content>A protocol</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>A protocol. Gauge pressure, in N2.</dcc:content>
            <dcc:content>The deviation is the indication less the reference pressure. The reference is taken at the item's own height. Each cycle's first zero reading is subtracted. The error span is U plus the size of the deviation.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content>std</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>Certificate: C-17</dcc:content>
            <dcc:content>Calibrated by: An institute</dcc:content>
            <dcc:content>Calibrated on: 2019-09-01</dcc:content>
          </dcc:description>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:influenceConditions>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content>Medium</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content>N2, gauge pressure</dcc:content>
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
                <si:value>293.25</si:value>
                <si:unit>\kelvin</si:unit>
              </si:real>
            </dcc:quantity>
            <dcc:quantity>
              <dcc:name>
                <dcc:content>Highest</dcc:content>
              </dcc:name>
              <si:real>
                <si:value>293.85</si:value>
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
                  <si:valueXMLList>100 200</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Reference pressure</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>100.00 200.00</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Indication</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>100.25 199.60</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Deviation</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0.25 -0.40</si:valueXMLList>
                  <si:unitXMLList>\pascal</si:unitXMLList>
                  <si:measurementUncertaintyUnivariateXMLList>
                    <si:expandedMUXMLList>
                      <si:valueExpandedMUXMLList>0.20 0.30</si:valueExpandedMUXMLList>
                      <si:coverageFactorXMLList>2.00 2.00</si:coverageFactorXMLList>
                      <si:coverageProbabilityXMLList>0.9545</si:coverageProbabilityXMLList>
                    </si:expandedMUXMLList>
                  </si:measurementUncertaintyUnivariateXMLList>
                </si:realListXMLList>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>

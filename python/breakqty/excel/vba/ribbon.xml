<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="bqTab" label="breakqty">
        <group id="bqPlanning" label="Planning">
          <button id="bqPlan" label="Plan selected orders" size="large" imageMso="CalculateNow"
                  onAction="BqPlanSelection" supertip="Plan the selected order lines into a new workbook." />
          <button id="bqExample" label="Example" size="large" imageMso="FileOpen"
                  onAction="BqOpenExample" supertip="Open a workbook that shows the functions." />
        </group>
        <group id="bqSetup" label="Set-up">
          <button id="bqLinks" label="Relink workbook" size="large" imageMso="HyperlinkInsert"
                  onAction="BqRelink" supertip="Point a colleague's workbook at the add-in on this PC." />
          <button id="bqCheck" label="Check set-up" size="large" imageMso="Help"
                  onAction="BqCheckSetup" supertip="Test the link between Excel and Python." />
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>

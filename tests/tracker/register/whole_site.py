"""An invented site with intervals, location and context, in round numbers."""

SITE = {
    "systems": """\
id,value_of_life,value_of_life_high,discount_rate,commissioned,end_of_life,criteria,monetary_limit,annual_profit
plant,1e6,2e6,0,2010-01-01,2050-01-01,own,5000,750000""",
    "criteria": "id,public_tolerable_low,public_tolerable_high\nown,1e-4,3e-4",
    "scenarios": """id,frequency,frequency_low,frequency_high,fatalities,severity,likelihood
fire,1e-4,5e-5,2e-4,,1,D
cloud,,1e-6,1e-5,,1,E
spill,1e-3,,,0,3,C""",
    "groups": "id,kind,presence,presence_high\nstaff,worker,0.25,0.5\nvillage,public,,",
    "zones": "id,scenario,name,x,y\nheat,fire,Radiation,0,0\nplume,cloud,,-10.5,0",
    "lethality": """zone,distance,x,y,lethality
heat,100,,,0
heat,20,,,1
plume,,0,-50,0.01
plume,,400,-50,0
plume,,0,50,0.002
plume,,400,50,0""",
    "places": "id,group,x,y,people\noffice,staff,60,0,10\nannex,staff,-500,0,0\nhouses,village,189.5,0,40",
    "measures": """id,capital_cost,capital_cost_low,capital_cost_high
alarm,4000,3000,
bund,,5000,9000
move,9e5,,
shift,100,,""",
    "effects": """measure,target,quantity,factor,factor_low,factor_high,becomes
alarm,fire,frequency,0.5,0.25,0.8,
bund,heat,reach,0.5,,,
bund,spill,loss,,0.1,0.5,
move,office,position,,,,annex
shift,office,people,0.5,,,""",
    "receptors": "scenario,receptor,probability,damage\nspill,river,0.5,20000\nspill,aquifer,0.1,300000",
    "incidents": "id,name,years,deaths,accidents,people\nown,This site,12.5,1,3,50",
}

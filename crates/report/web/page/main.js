// Puts the page together.

const player = new Player();
showNetwork(player);
showPlot(player);
player.views.push(explain);
if (data.walk) showWalk(player, data.walk);
showEndstates(player);
showDistribution();
showRanges();
player.open(data.runs[0]);

// Puts the page together.

const player = new Player();
showNetwork(player);
showTimeline(player);
player.views.push(explain);
if (data.walk) showWalk(player, data.walk);
showEndstates(player);
showDistribution();
showBanks();
player.open(data.runs[0]);

using Wavegraph.Editor;

namespace Wavegraph.Tests.Editor;

public sealed class WordingTests
{
    [Theory]
    [InlineData(
        "Input 'in' is open. Add \"inputs\": { \"in\": \"NODE\" } with a node that gives frames.",
        "Input 'in' is open. Wire it to a port that gives frames."
    )]
    [InlineData("No place. Give --site site.json, or a folder.", "No place. Draw the Room, or under Input choose a site, or a folder.")]
    [InlineData("It has no truth. Add --truth FILE.", "It has no truth. Choose the truth under Input.")]
    [InlineData("No wire. Give --set saved.file=PATH.", "No wire. Fill in the field 'file' of saved.")]
    [InlineData(
        "Choose with --set source.sender=ADDRESS, or mix with source.sender=all.",
        "Choose with the field 'sender' of source, or mix with all in the field 'sender' of source."
    )]
    [InlineData("/my home/.wavegraph-editor-1f/map/site.json: it is empty.", "site.json: it is empty.")]
    [InlineData(
        "Run 'wavegraph run explore --input x --set source.record=a', and wait.",
        "Run 'wavegraph run explore --input x --set source.record=a', and wait."
    )]
    public void A_remedy_names_the_page_s_controls_and_a_command_stays_as_it_is(string message, string expected) =>
        Assert.Equal(expected, Wording.ForPage(message));
}

using Wavegraph.Tracking.Direct;

namespace Wavegraph.Tests.DirectPositioning;

public class PartnerTests
{
    [Fact]
    public void Both_steps_have_run_once_when_it_returns()
    {
        var (partner, one, other) = (new Partner(), 0, 0);
        for (var round = 1; round <= 20_000; round++)
        {
            partner.Run(() => one++, () => other++);
            Assert.Equal((round, round), (one, other));
        }
    }

    [Fact]
    public void A_failure_on_the_other_thread_reaches_the_caller()
    {
        using var taken = new ManualResetEventSlim();
        void Fail()
        {
            taken.Set();
            throw new InvalidDataException();
        }

        Assert.Throws<InvalidDataException>(() => new Partner().Run(() => taken.Wait(1000, TestContext.Current.CancellationToken), Fail));
    }
}
